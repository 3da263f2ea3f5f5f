"""The error that ends the command with status 2."""

AGAIN = "Copy or export it again."


class InputError(Exception):
    """Its arguments are the cause and perhaps a remedy, a line each."""

    @staticmethod
    def cut_off(detail: str) -> "InputError":
        return InputError(f"the file is cut off: {detail}", AGAIN)

    @staticmethod
    def damaged(detail: str) -> "InputError":
        return InputError(f"the file is cut off or damaged: {detail}", AGAIN)
