"""A `kcproof` for shell scripts that starts at once: python tests/forking.py FOLDER

Most of a short command's time goes to imports, and the manual and the gallery run about 200 commands. So this
server imports the package once, and forks for each command. The script `kcproof` that it writes to FOLDER
hands over its arguments, environment, folder and streams, and exits with the status of the fork.

A fork cannot show a fault in what a command imports. So the first use of each command runs the installed
program instead.
"""

import atexit
import contextlib
import gc
import importlib
import marshal
import os
import pkgutil
import select
import socket
import sys
from pathlib import Path

INSTALLED = Path(sys.executable).with_name("kcproof")

CLIENT = """\
import _socket, marshal, os, sys
server = _socket.socket(_socket.AF_UNIX)
server.connect({address!r})
streams = b"".join(number.to_bytes(4, sys.byteorder) for number in range(3))
server.sendmsg([b"."], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, streams)])
server.sendall(marshal.dumps((sys.argv[1:], dict(os.environ), os.getcwd())))
sys.exit(server.recv(1)[0])
"""


def import_package():
    import kcproof

    for module in pkgutil.walk_packages(kcproof.__path__, "kcproof."):
        if not any(word in module.name for word in ("__main__", ".modelling.", ".testing.")):
            importlib.import_module(module.name)


def become_command(arguments, environment, folder, streams, is_first):
    from kcproof.cli.main import main

    for number, stream in enumerate(streams):
        os.dup2(stream, number)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = [str(INSTALLED), *arguments]
    if is_first:
        os.execv(INSTALLED, sys.argv)
    try:
        main()
    except SystemExit as stop:
        atexit._run_exitfuncs()
        sys.stdout.flush()
        os._exit(stop.code)  # freeing every module would copy all the server's memory


def serve(listener):
    """One command at a time, until standard input is closed."""
    used = set()
    while select.select([listener, sys.stdin], [], [])[0] == [listener]:
        connection, _ = listener.accept()
        streams = socket.recv_fds(connection, 1, 3)[1]
        with connection.makefile("rb") as request:
            arguments, environment, folder = marshal.load(request)
        command = tuple(arguments[: 2 if arguments[:1] == ["prove"] else 1])
        if not (child := os.fork()):
            become_command(arguments, environment, folder, streams, command not in used)
        used.add(command)
        for stream in streams:
            os.close(stream)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        with connection, contextlib.suppress(BrokenPipeError):
            connection.sendall(bytes([status if status >= 0 else 128 - status]))


def start(folder):
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(str(folder / "socket"))
    listener.listen()
    (folder / "client.py").write_text(CLIENT.format(address=str(folder / "socket")))
    (folder / "kcproof").write_text(f'#!/bin/sh\nexec "{sys.executable}" -I -S "{folder}/client.py" "$@"\n')
    (folder / "kcproof").chmod(0o755)
    gc.disable()
    sys.path[0] = str(INSTALLED.parent)
    import_package()
    gc.freeze()
    gc.enable()
    print("ready", flush=True)
    serve(listener)


if __name__ == "__main__":
    start(Path(sys.argv[1]))
