"""`python -m mixlib`, for when the command is not on the PATH."""

from mixlib.cli import main

raise SystemExit(main())
