"""`python -m femrc` is the `femrc` command."""

from femrc.cli.main import main

if __name__ == "__main__":
    main()
