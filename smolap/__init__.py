"""Goal programming and plant location under uncertain demand."""

__version__ = "0.1.0"
