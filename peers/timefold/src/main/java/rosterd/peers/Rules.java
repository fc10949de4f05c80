package rosterd.peers;

/** An operator's rules. All but the last are in minutes. */
record Rules(
        int minShift,
        int maxShift,
        int breakAfter,
        int breakTotal,
        int breakPart,
        int breakEarliest,
        int breakLatest,
        int preparation,
        int rest,
        int maxGroups) {
}
