package main

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"

	"example.com/stocktake.git/cmd/stocktake/internal/plots"
	"example.com/stocktake.git/cmd/stocktake/internal/present"
	"example.com/stocktake.git/cmd/stocktake/internal/render"
	"example.com/stocktake.git/cmd/stocktake/internal/service"
	"example.com/stocktake.git/internal/history"
	"example.com/stocktake.git/scenarios"
)

type serviceCommand struct {
	History string `arg:"" help:"A CSV, TSV or xlsx file of sales, or - for standard input."`

	TargetFill  *float64 `placeholder:"SHARE" help:"Find the least level that serves this share of demand from stock."`
	TargetCycle *float64 `placeholder:"SHARE" help:"Find the least level at which this share of cycles has no shortage."`
	Level       *float64 `placeholder:"UNITS" help:"Evaluate this level instead."`
	Review      string   `default:"1" placeholder:"PERIODS" help:"Time between reviews (default: 1), or with a unit, such as 2w."`
	LeadTime    string   `default:"0" placeholder:"PERIODS" help:"Time from order to arrival (default: 0): periods, a time such as 30d, or a distribution such as '{uniform: [1, 3]}'."`
	Rolling     bool     `help:"Set each review's level from a forecast, which follows trends and seasons."`
	Items       string   `placeholder:"FILE" help:"A table of items with their own lead_time, review, target_fill, target_cycle, min_order, pack_size or costs."`
	MinOrder    float64  `placeholder:"UNITS" help:"The least order."`
	PackSize    float64  `placeholder:"UNITS" help:"Orders are whole packs of this size."`
	Unmet       string   `enum:"backorder,lost" default:"backorder" placeholder:"RULE" help:"backorder (the default) or lost."`
	DemandModel string   `enum:"resample,normal,gamma,poisson,negative-binomial" default:"resample" placeholder:"MODEL" help:"resample (the default), or a fitted normal, gamma, poisson or negative-binomial."`
	Block       int      `default:"1" placeholder:"PERIODS" help:"Resample this many periods in a row (default: 1)."`
	Holdout     int      `placeholder:"PERIODS" help:"Keep the last periods back for the backtest."`
	Curve       bool     `help:"Add the whole curve of service against stock."`

	OrderCost     float64 `group:"Costs" placeholder:"COST" help:"Per order."`
	HoldingCost   float64 `group:"Costs" placeholder:"COST" help:"Per unit per period."`
	ShortageCost  float64 `group:"Costs" placeholder:"COST" help:"Per unit short."`
	BackorderCost float64 `group:"Costs" placeholder:"COST" help:"Per unit short per period."`
	UnitCost      float64 `group:"Costs" placeholder:"COST" help:"Per unit ordered."`

	DateColumn     string   `group:"Input" placeholder:"NAME" help:"Its header, its number from 1, or none."`
	ItemColumn     []string `group:"Input" sep:"none" placeholder:"NAME" help:"Its header, its number from 1, or none. Repeat it, as for item and store."`
	QuantityColumn string   `group:"Input" placeholder:"NAME" help:"Its header, its number from 1, or none if each row is one unit."`
	Where          []string `group:"Input" sep:"none" placeholder:"COLUMN=VALUE" help:"Keep only such rows; COLUMN!=VALUE drops them. May be repeated."`
	From           string   `group:"Input" placeholder:"DATE" help:"The first date to keep."`
	To             string   `group:"Input" placeholder:"DATE" help:"The last date to keep."`
	Last           *int     `group:"Input" placeholder:"PERIODS" help:"Keep only the last periods."`
	Sign           string   `group:"Input" enum:",positive,negative" default:"" placeholder:"SIGN" help:"Of a sale: positive (the default), or negative as in a log of stock movements."`
	Since          string   `group:"Input" enum:",first-sale" default:"" placeholder:"first-sale" help:"The time before an item's first sale is not demand."`
	Workdays       bool     `group:"Input" help:"Days of the week on which nothing ever sells are not periods."`
	InStockColumn  string   `group:"Input" placeholder:"NAME" help:"Periods marked 0 there say nothing of demand."`
	ForecastColumn string   `group:"Input" placeholder:"NAME" help:"With --rolling: your own forecasts."`
	Encoding       string   `group:"Input" placeholder:"NAME" help:"Of a text file, such as shift_jis or windows-1251 (default: detected)."`
	Layout         string   `group:"Input" enum:",long,columns,rows" default:"" placeholder:"LAYOUT" help:"long, columns (one for each item) or rows (one for each item)."`
	Period         string   `group:"Input" enum:",day,week,month" default:"" placeholder:"PERIOD" help:"Sum the sales by day, week or month (default: as the dates are spaced)."`
	DateOrder      string   `group:"Input" enum:",dmy,mdy" default:"" placeholder:"ORDER" help:"Read 03/04/2024 as dmy or mdy."`
	Decimal        string   `group:"Input" enum:",point,comma" default:"" placeholder:"MARK" help:"The decimal mark: point or comma."`
	Sheet          string   `group:"Input" placeholder:"NAME" help:"The sheet of a workbook."`

	resultFlags
	runFlags
}

func (serviceCommand) Help() string {
	return `Times are in periods of the history. Examples:

  stocktake service sales.csv --review 1 --lead-time 2 --target-fill 0.98
  stocktake service sales.xlsx --period week --lead-time 1 --level 400 --unmet lost
  stocktake service sales.csv --rolling --lead-time 30d --target-fill 0.95 --out plan.xlsx`
}

func (cmd *serviceCommand) question(c *console) (service.Question, error) {
	q := service.Question{
		Rolling: cmd.Rolling, MinOrder: cmd.MinOrder, Pack: cmd.PackSize, Level: cmd.Level, TargetFill: cmd.TargetFill, TargetCycle: cmd.TargetCycle, Holdout: cmd.Holdout,
		Buyer: scenarios.Buyer{
			DemandModel: cmd.DemandModel, Block: cmd.Block, LostSales: cmd.Unmet == "lost", OrderCost: cmd.OrderCost,
			HoldingCost: cmd.HoldingCost, ShortageCost: cmd.ShortageCost, BackorderCost: cmd.BackorderCost, UnitCost: cmd.UnitCost,
		},
	}
	if cmd.Curve {
		q.Curves = math.MaxInt
	} else if cmd.Plot != "" || cmd.format() == render.HTML {
		q.Timelines = plots.MaxPanels
	}
	if cmd.ForecastColumn != "" && !cmd.Rolling {
		return q, errors.New("--forecast-column needs --rolling")
	}
	// The times are read now for their faults, and again once the period is known.
	err := cmd.setTimes(&q, 1)
	if err == nil {
		q.Options, err = cmd.options(c)
	}
	if err == nil && cmd.Items != "" {
		var lines []history.Line
		if lines, err = history.ReadTable(c.ctx, cmd.Items); err == nil {
			q.Items, err = service.NewItemTable(cmd.Items, lines)
		}
	}
	if err != nil {
		return q, err
	}
	return q, q.Check()
}

func (cmd *serviceCommand) setTimes(q *service.Question, periodDays float64) (err error) {
	if q.Review, err = service.ParseDuration(inDecimal(cmd.Review), periodDays); err != nil {
		return fmt.Errorf("--review: %w", err)
	}
	if q.Buyer.LeadTime, err = service.ParseLeadTime(cmd.LeadTime, periodDays); err != nil {
		return fmt.Errorf("--lead-time: %w", err)
	}
	return nil
}

func (cmd *serviceCommand) Run(c *console) error {
	q, err := cmd.question(c)
	if err == nil {
		err = cmd.prepare(c, cmd.History, cmd.Items)
	}
	if err != nil {
		return err
	}
	options := history.Options{
		DateColumn: cmd.DateColumn, ItemColumns: cmd.ItemColumn, QuantityColumn: cmd.QuantityColumn, Layout: cmd.Layout,
		Period: cmd.Period, DateOrder: cmd.DateOrder, Decimal: cmd.Decimal, Sheet: cmd.Sheet, Encoding: cmd.Encoding,
		ForecastColumn: cmd.ForecastColumn, InStockColumn: cmd.InStockColumn, Workdays: cmd.Workdays, SinceFirstSale: cmd.Since != "", IsFact: service.IsTerm,
		Negate: cmd.Sign == "negative", Where: cmd.Where, From: cmd.From, To: cmd.To, FallBackToLastItemColumn: true,
	}
	if err := positive("last", cmd.Last, &options.Last); err != nil {
		return err
	}
	var sales *history.History
	name := filepath.Base(cmd.History)
	if cmd.History == "-" {
		name = "standard input"
		sales, err = history.Read(c.ctx, name, c.stdin, options)
	} else {
		sales, err = history.ReadFile(c.ctx, cmd.History, options)
	}
	if err != nil {
		return err
	}
	if err := cmd.setTimes(&q, sales.PeriodDays); err != nil {
		return err
	}
	report, err := service.Answer(c.ctx, sales, q)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	report.Notes = append(report.Notes, cmd.idleFlags(!cmd.Rolling, true)...)
	return cmd.write(c, present.Service(report, q, name, cmd.Curve))
}
