/** What a device keeps on disk, and the bundles that it loads. */
@NullMarked
package dev.muster.client.internal.storage;

import org.jspecify.annotations.NullMarked;
