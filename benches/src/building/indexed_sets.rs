//! Indexed sets: each of 100,000 tasks is shared among ten of 10,000 crews, and follows four other tasks.

use lp_dsl::{Problem, Table, model};

use crate::Case;
use crate::columns::{Columns, random_arcs, random_numbers};

const CHOICES: usize = 10;

model! {
    pub Schedule {
        set Tasks: u32;
        set Crews: u32;
        set Able[Tasks] in Crews;
        set Before[Tasks] in Tasks;
        param days[Tasks];
        param hours[t in Tasks, c in Able[t]];
        param room[Crews];
        var share[t in Tasks, c in Able[t]] >= 0;
        var start[Tasks] >= 0;
        minimize total: sum(hours[t, c] * share[t, c] for t in Tasks, c in Able[t]);
        constraint done[t in Tasks]: sum(share[t, c] for c in Able[t]) == 1;
        constraint load[c in Crews]: sum(hours[t, c] * share[t, c] for t in Tasks if c in Able[t]) <= room[c];
        constraint order[t in Tasks, u in Before[t]]: start[t] >= start[u] + days[u];
    }
}

pub struct Tasks {
    able: Vec<(u32, u32)>,
    before: Vec<(u32, u32)>,
    days: Vec<f64>,
    hours: Vec<f64>,
    room: Vec<f64>,
}

impl Case for Tasks {
    const NAME: &str = "indexed-sets";
    type Data = ScheduleData;
    type Model = Schedule;

    fn generate(tenths: usize) -> Self {
        let (random, tasks, crews) = (&mut fastrand::Rng::with_seed(7), 10_000 * tenths, 1000 * tenths);
        // One crew from each tenth of them, so that none comes twice.
        let choice =
            |at: usize| ((at / CHOICES) as u32, (at % CHOICES + CHOICES * random.usize(..crews / CHOICES)) as u32);
        let able: Vec<(u32, u32)> = (0..CHOICES * tasks).map(choice).collect();
        let before = random_arcs(random, tasks as u32, 4);
        let [days, hours, room] = [tasks, able.len(), crews].map(|count| random_numbers(random, count));
        Self { able, before, days, hours, room }
    }

    fn by_hand(&self) -> Columns {
        let (tasks, first_order) = (self.days.len(), self.days.len() + self.room.len());
        let mut columns = Columns::with_capacity(self.able.len() + tasks, 2 * (self.able.len() + self.before.len()));
        for (&(task, crew), hours) in self.able.iter().zip(&self.hours) {
            columns.push(*hours, f64::INFINITY, [(task as usize, 1.0), (tasks + crew as usize, *hours)]);
        }
        // A counting sort of the entries of `order` by their column.
        let mut next = vec![0; tasks];
        self.before.iter().flat_map(|pair| [pair.0, pair.1]).for_each(|task| next[task as usize] += 1);
        let mut end = columns.rows.len();
        for place in &mut next {
            end += std::mem::replace(place, end);
            columns.starts.push(end as u32);
        }
        columns.rows.resize(end, 0);
        columns.values.resize(end, 0.0);
        for (row, &(task, earlier)) in (first_order as u32..).zip(&self.before) {
            for (column, value) in [(task, 1.0), (earlier, -1.0)] {
                let place = &mut next[column as usize];
                (columns.rows[*place], columns.values[*place]) = (row, value);
                *place += 1;
            }
        }
        for (list, value) in [(&mut columns.costs, 0.0), (&mut columns.lower, 0.0), (&mut columns.upper, f64::INFINITY)]
        {
            list.resize(self.able.len() + tasks, value);
        }
        columns.push_rows((0..tasks).map(|_| (1.0, 1.0)));
        columns.push_rows(self.room.iter().map(|most| (f64::NEG_INFINITY, *most)));
        columns.push_rows(self.before.iter().map(|pair| (self.days[pair.1 as usize], f64::INFINITY)));
        columns
    }

    fn data(&self) -> ScheduleData {
        ScheduleData {
            tasks: (0..self.days.len() as u32).collect(),
            crews: (0..self.room.len() as u32).collect(),
            able: self.able[..].into(),
            before: self.before[..].into(),
            days: Table::in_order(&self.days),
            hours: Table::in_order(&self.hours),
            room: Table::in_order(&self.room),
        }
    }

    fn build(data: ScheduleData) -> Schedule {
        Schedule::new(data).expect("the data is valid")
    }

    fn problem(model: &Schedule) -> &Problem {
        model.problem()
    }
}
