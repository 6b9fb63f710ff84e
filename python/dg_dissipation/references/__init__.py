"""Reference data, as their authors publish them."""
