"""The commands that run and look after an installation, and their options."""

import datetime
import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from macrodesk.cli.options.shared import DEFAULT_HOME, HomeOption

app = typer.Typer()
users = typer.Typer(help="List, add and change users.", no_args_is_help=True)
app.add_typer(users, name="user")

Role = StrEnum("Role", ["viewer", "analyst", "administrator"])
Scope = StrEnum("Scope", ["published", "metrics", "read", "write", "admin"])
Queue = StrEnum("Queue", ["estimations", "scenarios"])
Format = StrEnum("Format", ["pdf", "docx", "pptx", "html", "xlsx", "zip"])
Duty = StrEnum("Duty", ["api", "estimations", "scenarios", "beat"])

Port = Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")]
Host = Annotated[str, typer.Option(help="The address to listen on.")]
Processes = Annotated[int, typer.Option(min=0, help="Worker processes; 0 for one a core.")]
UserName = Annotated[str, typer.Argument(help="The name to sign in with.")]
Day = Annotated[datetime.datetime | None, typer.Option(formats=["%Y-%m-%d"], help="In UTC.")]

_MOST_BY_DEFAULT = 8


def _processes(asked: int) -> int:
    return asked or min(os.cpu_count() or 1, _MOST_BY_DEFAULT)


@app.command()
def serve(
    port: Port = 8000,
    host: Host = "127.0.0.1",
    home: HomeOption = DEFAULT_HOME,
    workers: Processes = 0,
    example: Annotated[bool, typer.Option(help="Estimate the examples on the first start.")] = True,
    link: Annotated[bool, typer.Option(help="Print an administrator's sign-in link.")] = True,
) -> None:
    """Run the web application, its REST interface, workers and the scheduler."""
    from macrodesk.cli.serve import serve_application

    serve_application(home, host, port, _processes(workers), example, link)


@app.command()
def migrate(home: HomeOption = DEFAULT_HOME) -> None:
    """Bring the database up to date, and add the shipped models. 'serve' does this itself."""
    from macrodesk.cli.serve import prepare

    prepare(home)


@app.command()
def api(port: Port = 8000, host: Host = "127.0.0.1", home: HomeOption = DEFAULT_HOME) -> None:
    """Run one process of the web application and its REST interface, without workers."""
    from macrodesk.cli.serve import serve_api

    serve_api(home, host, port)


@app.command()
def worker(
    queue: Annotated[Queue, typer.Argument(help="Long estimations, or short scenarios.")],
    processes: Processes = 0,
    home: HomeOption = DEFAULT_HOME,
) -> None:
    """Run the jobs of one queue."""
    from macrodesk.cli.home import distributed

    # The worker loads its own libraries, and this package may not import it.
    os.environ["MACRODESK_HOME"] = str(distributed(home).folder)
    command = [sys.executable, "-P", "-m", "macrodesk_worker", str(_processes(processes)), queue]
    os.execv(sys.executable, command)


@app.command()
def beat(home: HomeOption = DEFAULT_HOME) -> None:
    """Run the scheduler."""
    from macrodesk.cli.serve import run_scheduler

    run_scheduler(home)


@app.command()
def health(
    duty: Annotated[Duty, typer.Argument(help="What should be running on this host.")],
    port: Port = 8000,
    home: HomeOption = DEFAULT_HOME,
) -> None:
    """Exit with 0 if it is ready, as a container's health check wants."""
    from macrodesk.cli.health import require_healthy

    require_healthy(home, duty, port)


@app.command()
def pack(
    name: Annotated[str, typer.Argument(metavar="ROUND", help="A name or an id.")] = "latest",
    formats: Annotated[
        list[Format] | None, typer.Option("--format", help="By default, pdf.")
    ] = None,
    language: Annotated[str, typer.Option(help="en, ru, az, or one of the bank's own.")] = "en",
    out: Annotated[Path, typer.Option(help="The folder to write into.")] = Path(),
    home: HomeOption = DEFAULT_HOME,
) -> None:
    """Write a round's pack for the policy committee."""
    from macrodesk.cli.pack import write_round_pack

    write_round_pack(home, name, language, [each.value for each in formats or [Format.pdf]], out)


@app.command()
def backup(
    file: Annotated[Path, typer.Argument(help="The archive to write.")],
    home: HomeOption = DEFAULT_HOME,
) -> None:
    """Write all that is stored into one archive, while the server runs or not."""
    from macrodesk.cli.administration import write_backup

    write_backup(home, file)


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(help="An archive of 'backup'.")],
    home: HomeOption = DEFAULT_HOME,
) -> None:
    """Fill a new home or an empty database from an archive."""
    from macrodesk.cli.administration import read_backup

    read_backup(home, file)


@app.command()
def token(
    name: Annotated[
        str | None, typer.Argument(help="What it is for. Without one, all are listed.")
    ] = None,
    revoke: Annotated[bool, typer.Option("--revoke", help="Withdraw the token.")] = False,
    scope: Annotated[
        Scope | None, typer.Option(help="What it may do. For a new name, 'write' by default.")
    ] = None,
    user: Annotated[str | None, typer.Option(help="Whose it is. By default, a system's.")] = None,
    days: Annotated[int | None, typer.Option(min=1, max=3650, help="By default, it lasts.")] = None,
    home: HomeOption = DEFAULT_HOME,
) -> None:
    """Print a token for the REST interface. It replaces any of that name, on the same terms."""
    from macrodesk.cli.administration import list_tokens, manage_token

    if name is None:
        list_tokens(home)
    else:
        manage_token(home, name, revoke, scope and scope.value, user, days)


@app.command()
def webhooks(
    allow: Annotated[
        list[str] | None, typer.Option(metavar="URL", help="Such as https://host.")
    ] = None,
    forbid: Annotated[list[str] | None, typer.Option(metavar="URL", help="Withdraw one.")] = None,
    home: HomeOption = DEFAULT_HOME,
) -> None:
    """List or change the hosts that schedules may call."""
    from macrodesk.cli.administration import manage_webhooks

    manage_webhooks(home, allow or [], forbid or [])


@app.command()
def audit(
    actor: Annotated[str, typer.Option(help="A user's or a token's name.")] = "",
    action: Annotated[str, typer.Option(help="Such as round.published, or round.")] = "",
    since: Day = None,
    until: Day = None,
    home: HomeOption = DEFAULT_HOME,
) -> None:
    """Print the audit log as CSV, newest first."""
    from macrodesk.cli.administration import print_audit

    days = {"since": since and since.date(), "until": until and until.date()}
    print_audit(home, actor=actor, action=action, **days)


@users.command("list")
def list_users(home: HomeOption = DEFAULT_HOME) -> None:
    """Print each user's role and state."""
    from macrodesk.cli.administration import print_users

    print_users(home)


@users.command("add")
def add_user(
    name: UserName,
    role: Annotated[Role, typer.Option(help="Viewers see only published rounds.")],
    home: HomeOption = DEFAULT_HOME,
) -> None:
    """Add a user. The password is asked for, or read from standard input."""
    from macrodesk.cli.administration import make_user

    make_user(home, name, role.value)


@users.command("change")
def change_user(
    name: UserName,
    role: Annotated[Role | None, typer.Option()] = None,
    disabled: Annotated[bool | None, typer.Option("--disable/--enable")] = None,
    password: Annotated[bool, typer.Option("--password", help="Ask for a new one.")] = False,
    home: HomeOption = DEFAULT_HOME,
) -> None:
    """Change a user's role or password, or shut them out."""
    from macrodesk.cli.administration import alter_user

    alter_user(home, name, role.value if role else None, disabled, password)
