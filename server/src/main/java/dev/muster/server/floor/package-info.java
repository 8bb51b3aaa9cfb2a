/** The floor control server of TS 24.380 clause 6.3. It owns no thread, socket or clock. */
@NullMarked
package dev.muster.server.floor;

import org.jspecify.annotations.NullMarked;
