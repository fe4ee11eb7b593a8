"""One writer for each output format. Writers know no metrology."""
