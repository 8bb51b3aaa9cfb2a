/**
 * Migration between two systems (TS 23.280 10.1.4.3). What they send each other is Muster's own.
 */
@NullMarked
package dev.muster.server.migration;

import org.jspecify.annotations.NullMarked;
