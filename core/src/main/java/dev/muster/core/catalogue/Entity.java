package dev.muster.core.catalogue;

/** The entity columns of TS 23.379 annex A that receive only some of the parameters. */
public enum Entity {
  UE,
  SERVER
}
