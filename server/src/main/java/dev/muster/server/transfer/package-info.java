/** Imports and exports: sheets of users, and archives of standard documents. */
@NullMarked
package dev.muster.server.transfer;

import org.jspecify.annotations.NullMarked;
