"""`epiderive convert`."""

from argparse import Namespace

from epiderive import formats
from epiderive.cli.inout import check_target, deliver, load
from epiderive.cli.streams import Status


def run(arguments: Namespace) -> Status:
    check_target(arguments.output, [arguments.model])
    model = load(arguments.model, arguments)
    if arguments.output and not arguments.format:
        formats.save(model, arguments.output)
    else:
        deliver(formats.dumps(model, arguments.format or "toml"), arguments.output)
    return Status.DONE
