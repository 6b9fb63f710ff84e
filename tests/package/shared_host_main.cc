bool
budget_is_right();

int
main()
{
  return budget_is_right() ? 0 : 1;
}
