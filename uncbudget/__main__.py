"""`python -m uncbudget`"""

from uncbudget.cli import run

if __name__ == "__main__":
    run()
