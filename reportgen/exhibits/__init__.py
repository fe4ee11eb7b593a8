"""Tables, figures and running text made from results, free of any output format."""
