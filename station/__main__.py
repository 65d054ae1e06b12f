from station.cli.main import run

run()
