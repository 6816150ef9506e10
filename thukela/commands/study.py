"""`thukela run`, `thukela init` and `thukela check`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from thukela.runs.runner.own_process import for_one_study, start_xarray_without_dask
from thukela.study import DEFAULT_STUDY

StudyName = Annotated[
    str, Argument(help="A study.toml, its folder, or a bundled study's name.", metavar="STUDY")
]
Data = Annotated[Path | None, Option(help="Where the study's data paths start. Default: the study's folder.")]
Force = Annotated[
    bool,
    Option(
        "--force", help="Replace files that Thukela did not write, or that changed since. Never an input."
    ),
]


@for_one_study()
def run(
    study: StudyName = DEFAULT_STUDY,
    out: Annotated[Path | None, Option(help="The folder for the results. Default: results/NAME.")] = None,
    data: Data = None,
    draws: Annotated[int, Option(help="Also run this many draws of the inputs in [uncertainty].")] = 0,
    workers: Annotated[int, Option(help="Local processes that share the draws.")] = 1,
    scheduler: Annotated[str | None, Option(help="A Dask scheduler's address, to send the draws to.")] = None,
    force: Force = False,
) -> None:
    """Run a study and write its report."""
    from thukela.commands.terminal import TerminalProgress, show
    from thukela.study.loading import STUDY_FILE, load_study

    loaded, files = load_study(study, data)
    name = files.study.resolve().parent.name if files.study.name == STUDY_FILE else files.study.stem
    out = out or Path("results", name)
    with TerminalProgress() as progress:
        progress.start("Reading the inputs")
        start_xarray_without_dask()
        from thukela.runs.draws.sharing import Sharing
        from thukela.runs.runner.run import Output
        from thukela.runs.study_run import run_study

        results = run_study(loaded, files, Output(out, force), Sharing(draws, workers, scheduler), progress)
    show(results, out / "report.html")


def init(
    folder: Annotated[Path, Argument(help="A new or empty folder.", metavar="DIR")],
    source: Annotated[str, Option("--from", help="The study to copy.", metavar="NAME")] = DEFAULT_STUDY,
    data: Data = None,
) -> None:
    """Write an editable copy of a study, with its inputs as plain files."""
    from thukela.commands.terminal import console
    from thukela.study.loading import load_study

    loaded, files = load_study(source, data)
    from thukela.runs.study_copy import copy_study

    written = copy_study(loaded, files, folder)
    console().print(f"Wrote {', '.join(written)} to {folder}.\nEdit them, then: thukela run {folder}")


def check(study: StudyName, data: Data = None) -> None:
    """List every problem in a study's inputs, without solving."""
    from thukela.commands.terminal import console
    from thukela.study.loading import load_study

    loaded, files = load_study(study, data)
    from thukela.runs.study_run import check_study

    for line in check_study(loaded, files):
        console().print(line)
    console().print(f"{files.study}: no problems found.")
