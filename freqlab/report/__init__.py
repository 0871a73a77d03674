"""An analysis to hand on: as a page, a workbook or a script."""
