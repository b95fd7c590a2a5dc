from xlbond.cli import main

main()
