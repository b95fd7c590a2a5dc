"""The programs that run the functions: Excel, LibreOffice and the headless engine."""
