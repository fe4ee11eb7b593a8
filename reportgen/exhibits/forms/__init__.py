"""What each participant is sent to fill in. All of it comes from the definition, and none from data.

records     a workbook and its sheets, free of any file format
series      which series a laboratory has to report
fields      the columns of a measurement record, headed so that the reader knows them again
workbook    a laboratory's workbook
notes       the journeys of the standards, for dispatch and receipt notes
"""
