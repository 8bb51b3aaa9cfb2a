package dev.muster.server.floor;

/** A wish for the floor. What it counts for follows the participant's rights as they are now. */
record FloorRequest(Participant from, int asked) {
  int priority() {
    return Math.min(asked, from.rights.maxPriority());
  }

  /** Its priority, or with a precedence above all priorities. */
  int rank() {
    return switch (from.rights.precedence()) {
      case NONE -> priority();
      case OVERRIDE -> FloorRules.NO_OVERRIDE;
      case IMMINENT_PERIL -> FloorRules.NO_OVERRIDE + 1;
      case EMERGENCY -> FloorRules.NO_OVERRIDE + 2;
    };
  }

  /** Whether it comes from a user in emergency or imminent peril. */
  boolean isUrgent() {
    return rank() > FloorRules.NO_OVERRIDE;
  }
}
