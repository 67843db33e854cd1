"""`python -m mixlib`, for when the command is not on the PATH."""

from mixlib.commands.main import main

raise SystemExit(main())
