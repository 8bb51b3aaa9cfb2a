/** What every command uses to talk to its user. */
@NullMarked
package dev.muster.app.terminal;

import org.jspecify.annotations.NullMarked;
