/** The group management server: who may read and write a group (TS 24.481). */
@NullMarked
package dev.muster.server.groups;

import org.jspecify.annotations.NullMarked;
