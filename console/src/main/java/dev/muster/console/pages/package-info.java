/** The pages: each class reads from the API, and turns its forms into API requests. */
@NullMarked
package dev.muster.console.pages;

import org.jspecify.annotations.NullMarked;
