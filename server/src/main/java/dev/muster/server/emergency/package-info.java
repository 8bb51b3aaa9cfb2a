/**
 * Emergency alerts, and the emergency and imminent peril states of groups (TS 24.379 6.3.3.1,
 * 12.1).
 */
@NullMarked
package dev.muster.server.emergency;

import org.jspecify.annotations.NullMarked;
