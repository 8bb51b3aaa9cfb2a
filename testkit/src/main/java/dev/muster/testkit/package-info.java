/** What the tests of every module share. */
@NullMarked
package dev.muster.testkit;

import org.jspecify.annotations.NullMarked;
