/** Tables as people save them, in CSV and XLSX. */
@NullMarked
package dev.muster.server.sheets;

import org.jspecify.annotations.NullMarked;
