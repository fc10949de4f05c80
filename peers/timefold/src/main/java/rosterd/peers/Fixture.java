package rosterd.peers;

/** A match to be watched. */
record Fixture(int index, int start, int end, int group) {
}
