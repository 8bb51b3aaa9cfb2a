/** Commands that administer a system through its API. */
@NullMarked
package dev.muster.app.admin;

import org.jspecify.annotations.NullMarked;
