"""Tables as people write them, in delimited text or in a workbook."""
