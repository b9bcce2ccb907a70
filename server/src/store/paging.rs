//! Lists, a page at a time.

use crate::problem::{Problem, Result};

/// A page of a list, counted from 1.
#[derive(Clone, Copy)]
pub struct Paging {
    pub page: u32,
    pub per_page: u32,
}

impl Paging {
    const MAX_PAGE: u32 = 1_000_000;
    const MAX_PER_PAGE: u32 = 200;

    pub fn new(page: Option<u32>, per_page: Option<u32>) -> Result<Self> {
        let paging = Self {
            page: page.unwrap_or(1),
            per_page: per_page.unwrap_or(50),
        };
        if !(1..=Self::MAX_PAGE).contains(&paging.page) {
            return Err(Problem::malformed(
                "page",
                format!("must be from 1 to {}", Self::MAX_PAGE),
            ));
        }
        if !(1..=Self::MAX_PER_PAGE).contains(&paging.per_page) {
            return Err(Problem::malformed(
                "per_page",
                format!("must be from 1 to {}", Self::MAX_PER_PAGE),
            ));
        }
        Ok(paging)
    }

    pub(super) fn skipped(self) -> i64 {
        i64::from(self.page - 1) * i64::from(self.per_page)
    }

    pub(super) fn of<T>(self, items: Vec<T>, total: i64) -> Page<T> {
        Page {
            items,
            total,
            page: self.page,
            per_page: self.per_page,
        }
    }
}

/// One page of a list.
#[derive(serde::Serialize, utoipa::ToSchema)]
pub struct Page<T> {
    pub items: Vec<T>,
    /// Items on all pages together.
    pub total: i64,
    /// Counted from 1.
    pub page: u32,
    pub per_page: u32,
}

impl<T> Page<T> {
    pub fn pages(&self) -> u32 {
        (self.total as u32).div_ceil(self.per_page).max(1)
    }
}
