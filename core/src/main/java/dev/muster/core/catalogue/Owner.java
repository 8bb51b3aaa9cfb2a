package dev.muster.core.catalogue;

/** Who provisions a parameter (TS 23.179 10.1.4.1). Each may change what those after it own. */
public enum Owner {
  PROVIDER,
  ORGANIZATION,
  USER
}
