package dev.muster.core.catalogue;

/** The address in the UE initial configuration that stands in for an absent one. */
public enum Fallback {
  NONE,
  KMS,
  IDMS
}
