//! Tenors and calendars on days that can be checked by hand.

use proptest::prelude::*;
use tenorline_instruments::BusinessDayRule::{Following, ModifiedFollowing};
use tenorline_instruments::curves::{Date, Frequency, date};
use tenorline_instruments::{Calendar, DayCount, Schedule, Tenor, Weekday};

fn closed_weekdays(calendar: &Calendar, year: i16) -> String {
    let days = date(year, 1, 1).series(jiff::Span::new().days(1)).take_while(|d| d.year() == year);
    let closed =
        days.filter(|&d| Calendar::weekends().is_business_day(d) && !calendar.is_business_day(d));
    closed.map(|d| format!("{}/{}", d.month(), d.day())).collect::<Vec<_>>().join(" ")
}

/// In 2021 three holidays fell on a Saturday, and Good Friday was April's first Friday.
#[test]
fn the_three_us_calendars_differ_on_good_friday_and_saturday_holidays() {
    assert_eq!(
        closed_weekdays(&Calendar::federal_reserve(), 2021),
        "1/1 1/18 2/15 5/31 7/5 9/6 10/11 11/11 11/25"
    );
    assert_eq!(
        closed_weekdays(&Calendar::us_government_securities(), 2021),
        "1/1 1/18 2/15 5/31 7/5 9/6 10/11 11/11 11/25 12/24"
    );
    assert_eq!(
        closed_weekdays(&Calendar::sofr(), 2021),
        "1/1 1/18 2/15 4/2 5/31 7/5 9/6 10/11 11/11 11/25 12/24"
    );
}

#[test]
fn london_has_the_jubilee_and_the_funeral_of_2022() {
    assert_eq!(
        closed_weekdays(&Calendar::london(), 2022),
        "1/3 4/15 4/18 5/2 6/2 6/3 8/29 9/19 12/26 12/27"
    );
}

#[test]
fn zurich_moves_no_holiday() {
    assert_eq!(closed_weekdays(&Calendar::zurich(), 2022), "4/15 4/18 5/26 6/6 8/1 12/26");
}

#[test]
fn calendars_are_named_and_stored() {
    let joint: Calendar = "london + US-Government-Securities+TARGET".parse().unwrap();
    assert_eq!(joint.to_string(), "TARGET + US government securities + London");
    assert_eq!(joint.to_string().parse::<Calendar>().unwrap(), joint);
    let stored = serde_json::to_string(&joint).unwrap();
    assert_eq!(serde_json::from_str::<Calendar>(&stored).unwrap(), joint);

    let error = "TARGET+Tokyo".parse::<Calendar>().unwrap_err().to_string();
    assert!(error.contains("\"Tokyo\"") && error.contains("Zurich"), "{error}");
}

#[test]
fn weekends_that_cover_the_week_cannot_be_joined() {
    let week: Vec<_> = Weekday::Monday.cycle_forward().take(5).collect();
    let other = Calendar::weekends().with_weekend(&week).unwrap();
    assert!(other.join(&Calendar::target()).unwrap_err().to_string().contains("whole week"));
}

#[test]
fn tenors_are_read_in_their_usual_spellings() {
    for (text, tenor) in [("1d", "1D"), (" 2 W", "2W"), ("12M", "1Y"), ("1y6m", "18M")] {
        assert_eq!(text.parse::<Tenor>().unwrap().to_string(), tenor);
    }
    for text in ["", "Y", "1.5Y", "-1M", "+1M", "10", "6M1Y", "99999999Y", "1€", "1YM"] {
        let error = text.parse::<Tenor>().unwrap_err().to_string();
        assert!(error.contains("such as 1W"), "{text}: {error}");
    }
}

#[test]
fn a_calendar_counts_days_as_business_days_and_adjusts_the_rest() {
    let advance = |day, tenor, rule| Calendar::target().advance(day, tenor, rule).unwrap();
    assert_eq!(advance(date(2025, 4, 17), Tenor::days(1), Following), date(2025, 4, 22));
    assert_eq!(advance(date(2025, 4, 11), Tenor::weeks(1), Following), date(2025, 4, 22));
    assert_eq!(advance(date(2025, 3, 31), Tenor::months(2), ModifiedFollowing), date(2025, 5, 30));
    assert_eq!(Tenor::years(1).after(date(2024, 2, 29)).unwrap(), date(2025, 2, 28));
    assert_eq!(Tenor::months(1).before(date(2024, 3, 31)).unwrap(), date(2024, 2, 29));
    assert!(Tenor::years(8000).after(date(2025, 1, 1)).is_err());
    assert!(Tenor::weeks(1).after(Date::MAX).is_err());
}

#[test]
fn a_payment_lag_counts_business_days_from_each_end() {
    let builder =
        Schedule::builder(date(2024, 7, 3), date(2026, 7, 3), Frequency::Annual, DayCount::Act360)
            .payment_lag(2);
    assert!(builder.clone().build().unwrap_err().to_string().contains("for a payment lag"));

    let calendar = Calendar::us_government_securities();
    let schedule = builder.adjust_dates(calendar, ModifiedFollowing).build().unwrap();
    assert_eq!(schedule.accrual_dates()[1..], [date(2025, 7, 3), date(2026, 7, 6)]);
    assert_eq!(schedule.payment_dates(), [date(2025, 7, 8), date(2026, 7, 8)]);
}

proptest! {
    #![proptest_config(crate::seeded(512))]

    #[test]
    fn actual_days_agree_with_jiff(year in -9999i16..=9999, day in 0u16..365) {
        let (start, end) = (date(2024, 2, 29), Tenor::days(day).after(date(year, 1, 1)).unwrap());
        prop_assert_eq!(DayCount::Act360.days(start, end), (end - start).get_days());
    }

    #[test]
    fn a_joint_calendar_is_open_when_both_are(year in -9999i16..=9999, day in 0u16..365) {
        let day = Tenor::days(day).after(date(year, 1, 1)).unwrap();
        let (london, zurich) = (Calendar::london(), Calendar::zurich());
        let both = london.is_business_day(day) && zurich.is_business_day(day);
        prop_assert_eq!(london.join(&zurich).unwrap().is_business_day(day), both);
    }
}
