import random
import subprocess


def sample_log(lines: int, seed: int = 1) -> bytes:
    pick = random.Random(seed)
    return "".join(
        f"{1700000000 + at} {pick.choice(['GET', 'PUT', 'über'])} /item/{pick.randrange(10**6)}"
        f"{' needle' if at % 9973 == 0 else ''}\n" for at in range(lines)).encode()


def command(*flags: str, data: bytes = b"") -> bytes:
    return subprocess.run(["aifv", *flags], input=data, stdout=subprocess.PIPE, check=True).stdout
