from cedar_sockeye.cli import main

if __name__ == "__main__":
    main()
