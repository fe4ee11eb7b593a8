"""Part of reportgen."""
