"""The live formulas. Each is empty until it has something to work on.

A budget's totals (JCGM 100:2008, equations 10 and G.2b) are array formulas over whole columns of the table. They work
from the typed cells, so they count an added row even if nobody copied the row's own formula into it.
"""

from __future__ import annotations

from collections.abc import Mapping

# By column name: a cell, or a range of cells.
Cells = Mapping[str, str]


def combined(row: Cells) -> str:
    """
    >>> combined({"u_a": "C9", "u_b": "D9"})
    '=IF(COUNT(C9,D9)=2,SQRT(SUMSQ(C9,D9)),"")'
    """
    parts = f"{row['u_a']},{row['u_b']}"
    return f'=IF(COUNT({parts})=2,SQRT(SUMSQ({parts})),"")'


def contribution(row: Cells) -> str:
    return f'=IF(COUNT({row["u"]},{row["half_width"]})=0,"",ABS({_product(row)}))'


def total_u(columns: Cells) -> str:
    amounts = ",".join(columns[name] for name in ("u", "half_width", "contribution"))
    return f'{{=IF(COUNT({amounts})=0,"",SQRT(SUM({_term(columns)}^2)))}}'


def total_dof(columns: Cells, total: str) -> str:
    """Welch-Satterthwaite, with each contribution as a part of the `total`. Text counts as infinite."""
    inverse = f"SUM(IF(ISNUMBER({columns['dof']}),({_term(columns)}/{total})^4/{columns['dof']},0))"
    return f'{{=IF(N({total})=0,"",IF({inverse}=0,"inf",1/{inverse}))}}'


def _term(columns: Cells) -> str:
    typed = f"ISNUMBER({columns['u']})+ISNUMBER({columns['half_width']})"
    return f"IF(ISNUMBER({columns['contribution']}),{columns['contribution']},IF({typed},{_product(columns)},0))"


def _product(cells: Cells) -> str:
    """Sensitivity times standard uncertainty. A half-width without a distribution that has one gives #N/A."""
    shape, u, sensitivity = cells["distribution"], cells["u"], cells["sensitivity"]
    square = f'IF({shape}="rectangular",3,IF({shape}="triangular",6,IF({shape}="arcsine",2,NA())))'
    return f'IF({sensitivity}="",1,{sensitivity})*IF(ISNUMBER({u}),{u},{cells["half_width"]}/SQRT({square}))'
