package dev.muster.server.floor;

/** A wish for the floor. What it counts for follows the participant's rights as they are now. */
record FloorRequest(Participant from, int asked) {
  int priority() {
    return Math.min(asked, from.rights.maxPriority());
  }

  /** Its priority, or above all priorities for one who may always override. */
  int rank() {
    return from.rights.overrides() ? FloorRules.NO_OVERRIDE : priority();
  }
}
