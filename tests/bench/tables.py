"""Printing figures as Markdown tables."""


def comparison(title):
    heading(title, "Work", "Time", "Memory", "Beside", "Time", "Memory", "Ratio")


def heading(title, *columns):
    print(f"\n## {title}\n")
    row(*columns)
    row("---", *["---:"] * (len(columns) - 1))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def duration(seconds):
    return f"{seconds * 1000:.2g} ms" if seconds < 0.095 else f"{seconds:.2f} s"


def memory(figures):
    return f"{figures.megabytes:.0f} MB"


def count(n):
    return f"{n // 10**6}M" if n >= 10**6 else f"{n // 1000}k"
