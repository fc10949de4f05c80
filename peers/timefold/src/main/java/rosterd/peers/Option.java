package rosterd.peers;

/** A fixture that one shift could take. It runs at that shift's points from {@code from} up to {@code to}. */
record Option(int shift, int fixture, int start, int end, int group, int load, int value, int from, int to) {
    /** Gives the worth for the attention taken. Ten minutes stand for the idle time around a fixture. */
    double density() {
        return (double) value / load / (end - start + 10);
    }

    boolean overlaps(int otherStart, int otherEnd) {
        return start < otherEnd && otherStart < end;
    }
}
