"""The pilot's pages in the browser. They call the functions that the command line calls, and compute nothing.

server     one server on this computer alone, and what it refuses
watch      `reportgen watch`, with its pages in `preview`
app        `reportgen open`: the views put together, and their errors
session    the folders that are open, the files awaiting confirmation, and the running job
store      reading and changing a comparison's files, so that no one's edit is lost
tables     a dropped table: the questions on it, and its cells
graph      a graph whose results can be clicked
start      a table, or a field's example, to a comparison
setup      forms for the definition
follow     who has reported, the findings, and the way to a cell
returned   a returned workbook, tried and then saved
trial      another method or other exclusions, as a change to the definition
decide     that beside what is declared
write      a section's text beside its preview
send       building, changes and releases
"""
