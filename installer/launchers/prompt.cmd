@echo off
rem Lets this window, and no other, know the xlbond command.
for %%F in ("%~dp0..") do set "PATH=%%~fF;%PATH%"
title xlbond
xlbond --help
