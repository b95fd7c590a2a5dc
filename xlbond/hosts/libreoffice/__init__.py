"""LibreOffice Calc, through a Python UNO add-in."""
