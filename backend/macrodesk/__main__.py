from macrodesk.cli.main import main

main()
