"""What the launchers in scripts/ start. Each module has a main()."""
