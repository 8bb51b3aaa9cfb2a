package dev.muster.server.floor;

/**
 * A wish for the floor.
 *
 * @param rank its effective priority, or above all priorities for one who may always override
 */
record FloorRequest(Participant from, int priority, int rank) {
  static FloorRequest of(Participant from, int asked) {
    int priority = Math.min(asked, from.rights.maxPriority());
    return new FloorRequest(
        from, priority, from.rights.overrides() ? FloorRules.NO_OVERRIDE : priority);
  }
}
