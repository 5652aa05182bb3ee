"""The random numbers of one offer: SplitMix64, and Lemire's way to an unbiased choice."""

WORD = 2**64


def mix(word):
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9 % WORD
    word = (word ^ (word >> 27)) * 0x94D049BB133111EB % WORD
    return word ^ (word >> 31)


class Draws:
    def __init__(self, seed, offer_id):
        self.seed = seed
        self.state = mix((mix(seed) + offer_id) % WORD)

    def below(self, count):
        """One of 0 .. count - 1. It uses a number even if there is nothing to choose."""
        while True:
            self.state = (self.state + 0x9E3779B97F4A7C15) % WORD
            choice, fraction = divmod(mix(self.state) * count, WORD)
            if fraction >= WORD % count:
                return choice

    def choice(self, candidates):
        return candidates[self.below(len(candidates))]
