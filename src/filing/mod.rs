//! Finds an exhibit's figures in the text of a filing.
