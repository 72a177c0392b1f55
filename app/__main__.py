from fleetram.cli.main import main

main()
