"""The paper's experiments. Each has a module, with a function `reproduce(laboratory)`."""
