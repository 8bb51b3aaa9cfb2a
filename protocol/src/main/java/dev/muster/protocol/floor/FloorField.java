package dev.muster.protocol.floor;

/** The fields of TS 24.380 8.2.3 that Muster reads or writes, with their shortest length. */
public enum FloorField {
  PRIORITY(0, 2),
  DURATION(1, 2),
  REJECT_CAUSE(2, 2),
  QUEUE_INFO(3, 2),
  GRANTED_PARTY(4, 0),
  PERMISSION_TO_REQUEST(5, 2),
  USER_ID(6, 0),
  SEQUENCE_NUMBER(8, 2),
  QUEUED_USER_ID(9, 0),
  SOURCE(10, 2),
  MESSAGE_TYPE(12, 2),
  INDICATOR(13, 2),
  SSRC(14, 4),
  LOCATION(19, 1),
  /** Ours: the talker's alias, in UTF-8. */
  ALIAS(191, 0);

  private static final FloorField[] ALL = values();

  final int id;
  final int minLength;

  FloorField(int id, int minLength) {
    this.id = id;
    this.minLength = minLength;
  }

  static int minLength(int id) {
    for (FloorField field : ALL) {
      if (field.id == id) {
        return field.minLength;
      }
    }
    return 0;
  }

  /** Peers from before Release 13 was finished number the first fields from 102. */
  static int current(int id) {
    return id >= 102 && id <= 106 ? id - 102 : id >= 108 && id <= 116 ? id - 103 : id;
  }
}
