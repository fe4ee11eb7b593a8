"""The calculation workbook: each measurand's inputs as numbers, and what follows from them as formulas.

`formula` writes and evaluates formulas, and `page` lays them out and holds them against the analysis. `inputs`,
`reference`, `degrees` and `pairs` are the steps, and `workbook` puts the sheets together.
"""
