@"%~dp0python.exe" -m xlbond %*
