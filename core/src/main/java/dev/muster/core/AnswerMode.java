package dev.muster.core;

/** Whether a client answers a call by itself, or rings (RFC 5373). */
public enum AnswerMode {
  AUTOMATIC,
  MANUAL
}
