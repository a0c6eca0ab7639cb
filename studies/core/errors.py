"""What stops a command. A failure in one case never does: it becomes a `failed` row."""


class UserError(ValueError):
    """Something that the user can mend. The command line shows its message, and no traceback."""


class RunError(UserError):
    """An option, folder, mesh or cluster that the user must change before the command can run."""


class SchedulerLost(RunError):
    """The cluster went away in the middle of a run."""

    def __str__(self) -> str:
        return "lost the Dask scheduler. Finished cases are saved: the same command resumes."


class WorkersLost(SchedulerLost):
    """The workers went away in the middle of a run, and no others came."""

    def __str__(self) -> str:
        return f"{self.args[0]}\nFinished cases are saved: the same command resumes."


def cause(error: BaseException) -> str:
    """An error as a note. Ours are ValueErrors in plain words; any other keeps its type, to be traced by."""
    text = " ".join(str(error).split())
    ours = isinstance(error, ValueError) and type(error) is not ValueError
    return text if ours and text else f"{type(error).__name__}: {text}".removesuffix(": ")


def quoted(value: object) -> str:
    """A value as a message shows it: short, and with control characters escaped."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:56]}...{text[-1]}"
