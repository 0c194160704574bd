"""The one error that reading a file can raise."""


class UnreadableFile(Exception):
    """A file that cannot be read. The message names the cause, for the person who sent it."""
