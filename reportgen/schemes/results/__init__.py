"""The scheme `results`: each laboratory reports one value with its uncertainty."""
