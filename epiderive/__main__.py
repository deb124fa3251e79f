import sys

from epiderive.cli import main

sys.exit(main())
