from txkiln.cli import main

main()
