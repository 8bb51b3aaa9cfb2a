/** Codecs, jitter buffer and mixing. Any release may change them. */
@NullMarked
package dev.muster.client.internal.audio;

import org.jspecify.annotations.NullMarked;
